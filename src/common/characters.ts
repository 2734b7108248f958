/** The length of a text in Unicode characters, found without making a list of them. */
export function characterCount(text: string): number {
  let count = text.length;
  for (let index = text.search(/[\ud800-\udbff]/); index >= 0 && index < text.length; index++) {
    if ((text.charCodeAt(index) & 0xfc00) === 0xd800) count--;
  }
  return count;
}
