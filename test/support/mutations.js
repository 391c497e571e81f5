import fc from "fast-check";

/** One of the samples with a few bytes changed, added or lost, or with its end cut off. */
export function mutationsOf(samples, likely = "\x00\x01\x7f\x80\xff9") {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from(likely, "latin1")));
  // Half of the edits fall in the first bytes, where headers are.
  const place = fc.oneof(fc.nat(40), fc.nat());
  const edit = fc.tuple(place, fc.constantFrom(0, 1, 1, 1, 4, Infinity), fc.array(byte, { maxLength: 2 }));
  return fc.tuple(fc.constantFrom(...samples), fc.array(edit, { minLength: 1, maxLength: 4 })).map(([sample, edits]) =>
    edits.reduce((bytes, [offset, lost, added]) => {
      const at = offset % (bytes.length + 1);
      return Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + lost)]);
    }, Buffer.from(sample)),
  );
}
