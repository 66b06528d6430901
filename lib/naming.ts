// Messages of code that the command line shares with the library. Each of the two names an option in its own way.

/** `option` is the name in the library, and `value` is as it is to be typed. */
export type Naming = (option: string, value?: string) => string;
export type Wording = (name: Naming) => string;

export function flagNameOf(option: string): string {
  return option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export const asFlag: Naming = (option, value) =>
  `--${flagNameOf(option)}${value === undefined ? "" : ` ${value}`}`;

export const asMember: Naming = (option, value) => {
  if (value !== undefined) return `${option} ${value.startsWith("'") ? value : JSON.stringify(value)}`;
  // A name of one word would not stand out in a sentence.
  return /[A-Z]/.test(option) ? option : `the ${option} option`;
};
