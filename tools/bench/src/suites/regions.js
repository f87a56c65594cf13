import { RegionSet, Rights } from "capward";
import { race, ratio } from "../measure.js";
const PAGE = 4096;
/** Shares no factor with either size, so its multiples visit every slot, far apart. */
const STRIDE = 61_803;
function build(size, slot) {
    const regions = new RegionSet(Rights);
    for (let i = 0; i < size; i++)
        regions.map(slot(i) * 2 * PAGE, PAGE, Rights.READ);
    return regions;
}
const scattered = (size) => build(size, (i) => (i * STRIDE) % size);
const descending = (size) => build(size, (i) => size - i);
/** Leaves gaps that are large enough but misaligned, the worst case for a search by size. */
function allocate(size) {
    const regions = new RegionSet(Rights);
    for (let i = 0; i < size; i++)
        regions.map(regions.findFree(4, { align: 16 }) ?? NaN, 4, Rights.READ);
}
function lookups(size) {
    const regions = scattered(size);
    let seed = 1;
    return (count) => {
        for (let i = 0; i < count; i++) {
            seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) | 0;
            const start = ((seed >>> 8) % size) * 2 * PAGE;
            if (regions.find(start + 1)?.start !== start)
                throw new Error("a region is lost");
        }
    };
}
/** Ten times the work: about 10× when each step is logarithmic, and 100× when it is linear. */
async function growth(name, run) {
    const times = await race({ "100,000": () => run(100_000), "10,000": () => run(10_000) }, 1, 3);
    return ratio(name, times, "100,000", "10,000", { atMost: 30 });
}
export default async function suite() {
    const times = await race({ "100,000": lookups(100_000), "10,000": lookups(10_000) }, 100_000, 201);
    return [
        ratio("`find` among 100,000 regions against 10,000", times, "100,000", "10,000", { atMost: 2 }),
        await growth("Mapping ten times the regions, scattered", scattered),
        await growth("Mapping ten times the regions, descending", descending),
        await growth("Placing ten times the regions with `findFree`", allocate),
    ];
}
