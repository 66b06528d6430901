// What is refused in all markup. OFX has its own parser, and need not load the one for XML.

export const MOST_NESTED = 100;
export const TOO_DEEP = `its elements are nested more than ${MOST_NESTED} deep`;
export const DECLARES_ENTITIES = "it declares entities, which are never expanded";
