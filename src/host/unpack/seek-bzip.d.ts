declare module "seek-bzip" {
  interface ByteSource {
    readByte(): number;
    read(buffer: Uint8Array, offset: number, length: number): number;
    eof(): boolean;
  }
  const bzip: { decode(input: ByteSource, output: { writeByte(byte: number): void }, multistream: boolean): void };
  export default bzip;
}
