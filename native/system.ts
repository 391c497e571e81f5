// What differs between operating systems in finding programs, and in getting them.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

export function isOnPath(program: string): boolean {
  const file = process.platform === "win32" ? `${program}.exe` : program;
  return (process.env.PATH ?? "").split(delimiter).some((folder) => folder && existsSync(join(folder, file)));
}

const INSTALLERS = {
  apt: "apt install",
  dnf: "dnf install",
  apk: "apk add",
  pacman: "pacman -S",
  zypper: "zypper install",
  brew: "brew install",
  winget: "winget install",
} as const;

type PackageManager = keyof typeof INSTALLERS;

/** The name of one thing under each package manager. Debian's stands for any that is left out. */
export type SystemPackage = { readonly apt: string } & { readonly [Manager in PackageManager]?: string };

function systemPackageManager(): PackageManager {
  if (process.platform === "darwin") return "brew";
  if (process.platform === "win32") return "winget";
  const folders = ["/usr/bin", "/sbin"];
  const others = ["dnf", "apk", "pacman", "zypper"] as const;
  const isInstalled = (name: string): boolean => folders.some((folder) => existsSync(join(folder, name)));
  return isInstalled("apt") ? "apt" : (others.find(isInstalled) ?? "apt");
}

/** The command that installs a package on this system. */
export function installCommand(names: SystemPackage): string {
  const manager = systemPackageManager();
  const needsSudo = manager !== "brew" && manager !== "winget";
  return `${needsSudo ? "sudo " : ""}${INSTALLERS[manager]} ${names[manager] ?? names.apt}`;
}

/** With these in a child's environment, glibc gives each picture the memory of the one before, and not new pages. */
export const REUSING_MALLOC = {
  MALLOC_MMAP_THRESHOLD_: String(32 * 2 ** 20),
  MALLOC_TRIM_THRESHOLD_: String(128 * 2 ** 20),
};
