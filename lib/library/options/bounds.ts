export { BOUNDS_OPTIONS, readBounds as boundsOf } from "../../../ops/shared/bounds.ts";
