/** One buffer for bytes that are needed only briefly. V8 collects its whole heap after every 64 MB of new ones. */
export class Scratch {
  private buffer = new Uint8Array();

  /** With arbitrary contents. They are valid until the next call. */
  bytes(length: number): Uint8Array {
    // With room to spare, since the next may be a little longer.
    if (this.buffer.length < length) this.buffer = new Uint8Array(Math.ceil(1.25 * length));
    return this.buffer.subarray(0, length);
  }

  /** The pieces end to end. They are valid until the next call. */
  joined(pieces: readonly Uint8Array[]): Uint8Array {
    const bytes = this.bytes(pieces.reduce((sum, { length }) => sum + length, 0));
    let at = 0;
    for (const piece of pieces) {
      bytes.set(piece, at);
      at += piece.length;
    }
    return bytes;
  }
}
