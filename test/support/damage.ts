import fc from "fast-check";

/** Copies of `whole` with a few bytes changed, and now and then cut short. Changes fall mostly on bytes that are in use. */
export function damaged(whole: Buffer): fc.Arbitrary<Buffer> {
  const used = [...whole.keys()].filter((at) => whole[at] !== 0 && whole[at] !== whole[at + 8]);
  const place = fc.oneof(fc.constantFrom(...used), fc.nat(whole.length - 1));
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 0x80, 0xff, ...Buffer.from("./0179 x")));
  const changes = fc.array(fc.tuple(place, byte), { minLength: 1, maxLength: 6 });
  const length = fc.oneof(
    { weight: 4, arbitrary: fc.constant(whole.length) },
    { weight: 1, arbitrary: fc.nat(whole.length) },
  );
  return fc.tuple(changes, length).map(([edits, kept]) => {
    const bytes = Buffer.from(whole);
    for (const [at, value] of edits) bytes[at] = value;
    return bytes.subarray(0, kept);
  });
}
