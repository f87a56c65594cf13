export { branded, type BrandedArray, type BrandedIndex } from "./branded.js";
export { defineCertifier, type Certified, type Certifier } from "./certified.js";
export { exhaustiveMap, type ExhaustiveMap } from "./exhaustive-map.js";
export { defineProof, type Proof, type ProofIssuer, type ProofVerifier } from "./proof.js";
export { typeEquality, type TypeEquality } from "./type-equality.js";
