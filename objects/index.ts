// The built-in classes under Node: those of every host, and those that open sockets.
import "../formats/index.ts";
import { CLASSES as net } from "./hosted/control/net.ts";
import { CLASSES as osc } from "./hosted/control/osc.ts";
import { classes } from "./portable.ts";
import { RESERVED_NAMES } from "./reserved.ts";

classes.add("Sound and control", ...osc, ...net);
classes.reserveOnly(RESERVED_NAMES);

export { classes };
