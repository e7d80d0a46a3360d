// Makes tar archives member by member, including those that no tar program would write.
export interface Member {
  name: string | Buffer;
  /** Tar's type flag; a file by default. */
  type?: string;
  content?: string | Buffer;
  link?: string;
  mode?: number;
  time?: number;
}

/** Writes a header's checksum. */
export function sealHeader(header: Buffer) {
  const sum = header.fill(" ", 148, 156).reduce((total, byte) => total + byte, 0);
  header.write(`${sum.toString(8).padStart(6, "0")}\0`, 148);
}

function block({ name, type = "0", content = "", link = "", mode = 0o644, time = 1_600_000_000 }: Member) {
  const body = Buffer.from(content);
  const header = Buffer.alloc(512);
  const octal = (value: number, start: number, digits: number) =>
    header.write(value.toString(8).padStart(digits, "0"), start);
  Buffer.from(name).copy(header, 0, 0, 100);
  octal(mode, 100, 7);
  octal(body.length, 124, 11);
  octal(time, 136, 11);
  header.write(`${type}${link}`, 156);
  header.write("ustar\x0000", 257);
  sealHeader(header);
  return Buffer.concat([header, body, Buffer.alloc(-body.length & 511)]);
}

export const makeTar = (members: Member[]) => Buffer.concat([...members.map(block), Buffer.alloc(1024)]);

/** Files in one folder, as a forge packs them. */
export const tarOf = (files: Record<string, string>) =>
  makeTar(Object.entries(files).map(([name, content]) => ({ name: `top/${name}`, content })));
