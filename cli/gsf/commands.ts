// The grain tools, with the flags of those in BBC's mediagrains.
import { type Command, InvalidArgumentError } from "commander";
import { command, finish, numberFrom, program } from "../program.ts";

const localId = numberFrom(0, 65535);
const count = numberFrom(1, 2 ** 32 - 1);

function repeatable<T>(parse: (text: string) => T) {
  return (text: string, earlier: readonly T[] = []): T[] => [...earlier, parse(text)];
}

const names = (text: string, earlier: readonly string[] = []): string[] => [...earlier, ...text.split(",")];

function size(text: string): [width: number, height: number] {
  const parts = /^\s*(\d{1,9})\s*[x×]\s*(\d{1,9})\s*$/i.exec(text);
  if (parts && Number(parts[1]) > 0 && Number(parts[2]) > 0) return [Number(parts[1]), Number(parts[2])];
  throw new InvalidArgumentError("Expected WIDTHxHEIGHT, such as 1920x1080.");
}

function converter(name: string, description: string, parent: Command): Command {
  return command(name, description, parent)
    .argument("<in>", "a file, or - for standard input")
    .argument("<out>", "a file, or - for standard output")
    .option("-q, --quiet", "do not log each grain");
}

function wrapper(name: string, description: string, parent: Command): Command {
  return converter(name, description, parent)
    .option("--flow-id <uuid>", "random by default")
    .option("--source-id <uuid>", "random by default")
    .option("--start-ts <time>", "when the media starts: sec:nsec, an ISO time, or now; 0:0 by default");
}

export function declareGsfCommands(): void {
  const gsf = program.command("gsf").description("probe, extract, wrap and compare files of grains").helpCommand(false);

  command("probe", "describe a GSF file, as JSON", gsf)
    .argument("<in>", "a file, or - for standard input")
    .option("-a, --all-timestamps", "list the timestamp of every grain")
    .option("-g, --all-grains", "list the header of every grain")
    .action(async (input, flags) => finish((await import("./probe.ts")).probe(input, flags)));

  converter("extract", "write the data of a GSF file's grains, end to end", gsf)
    .option("--only-id <n>", "only the segment with this local id; repeatable", repeatable(localId))
    .action(async (input, output, flags) => finish((await import("./extract.ts")).extract(input, output, flags)));

  wrapper("wrap-video", "put raw video or H.264 in a GSF file", gsf)
    .option("--size <WxH>", "1920x1080 by default", size)
    .option("--format <name>", "S16_422_10BIT by default; H264 and AVCI are parsed")
    .option("--rate <n>", "frames a second, such as 50 or 30000/1001; by default 25, or what H.264 says")
    .action(async (input, output, flags) => finish((await import("./wrap.ts")).wrapVideo(input, output, flags)));

  wrapper("wrap-audio", "put raw samples or ADTS AAC in a GSF file", gsf)
    .option("--format <name>", "S16_PLANES by default; AAC is parsed")
    .option("--channels <n>", "by default 2, or what AAC says", numberFrom(1, 65535))
    .option("--samples-per-grain <n>", "by default 1920, or what AAC says", count)
    .option("--sample-rate <hz>", "by default 48000, or what AAC says", count)
    .action(async (input, output, flags) => finish((await import("./wrap.ts")).wrapAudio(input, output, flags)));

  command("compare", "compare two GSF files grain by grain; the status is 1 if they differ", gsf)
    .argument("<a>", "a file, or - for standard input")
    .argument("<b>")
    .option("--exclude <attribute>", "do not compare this, such as flow_id; repeatable", names)
    .option("--include <attribute>", "compare creation_timestamp too", names)
    .option("--only-metadata", "do not compare data")
    .option(
      "--expect <condition>",
      "on a − b, such as 'origin_timestamp == 0:40000000'; repeatable",
      repeatable(String),
    )
    .option("--psnr <dB>", "the least PSNR in place of equal data: 40, or 40,35,35, or '< 50'", repeatable(String))
    .option("--only-id <n>", "only the segment with this local id; repeatable", repeatable(localId))
    .option("--all", "show every grain, and not only the first that differs")
    .action(async (a, b, flags) => finish((await import("./compare.ts")).compare(a, b, flags)));
}
