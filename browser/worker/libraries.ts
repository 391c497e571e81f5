// The libraries for text, which are large. They are built apart, and loaded by the first box that needs them.
import bidi from "bidi-js";
import * as fontkit from "fontkit";

Object.assign(globalThis, { textLibraries: { "bidi-js": bidi, fontkit } });
