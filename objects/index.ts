// The built-in classes under Node: those of every host, and those that open sockets.
import { inherited } from "./inherited.ts";
import "../formats/index.ts";
import { CLASSES as net } from "./hosted/control/net.ts";
import { CLASSES as osc } from "./hosted/control/osc.ts";
import { classes } from "./portable.ts";

classes.add("Sound and control", ...osc, ...inherited(net));

export { classes };
