import type { DeviceHost } from "../../../formats/devices/inbox.ts";
import type { Box } from "../../../runtime/index.ts";

export function hostFor(box: Omit<Box, "settings">): DeviceHost {
  return {
    react: (action) => box.react(action),
    hold: () => box.session.hold(),
    warn: (problem) => box.warn(problem),
  };
}
