const [IGNORE, KEXINIT] = [2, 20];
/** A packet's length and the length of its padding come before its type. */
const TYPE_OFFSET = 5;

/** Makes one end of an ssh2 connection follow its next KEXINIT with SSH_MSG_IGNORE. */
export function ignoreAfterKexinit(protocol) {
  const cipher = protocol._cipher;
  const encrypt = cipher.encrypt.bind(cipher);
  cipher.encrypt = (packet) => {
    const type = packet[TYPE_OFFSET];
    encrypt(packet);
    if (type !== KEXINIT) return;
    const ignore = cipher.allocPacket(5);
    ignore.set([IGNORE, 0, 0, 0, 0], TYPE_OFFSET);
    encrypt(ignore);
  };
}
