export const DEFINITIONS = [
    { spec: "laws", instance: "lawsSmall" },
    { spec: "handles", instance: "handlesSmall" },
    { spec: "cluster", part: "clusterBudget", invariant: "eachUseHasItsOwnTicket" },
];
/** In each definition: the laws, with what induction needs besides. */
export const ALL_LAWS = "allLaws";
/** Those with these names, or all if there are no names. */
export function definitionsNamed(names) {
    const known = DEFINITIONS.map(({ spec }) => spec);
    const unknown = names.find((name) => !known.includes(name));
    if (unknown !== undefined)
        throw new Error(`no definition is named ${unknown}; there are: ${known.join(", ")}`);
    return DEFINITIONS.filter(({ spec }) => names.length === 0 || names.includes(spec));
}
