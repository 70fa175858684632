export { type Connection, getLoadablePath, load } from "./index.cjs";
