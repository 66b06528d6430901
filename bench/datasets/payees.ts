// Made-up names, and what banks make of them.

import { dice } from "../generate.ts";

// deno-fmt-ignore
const FIRST_NAMES = [
  "Anna", "Ben", "Carla", "David", "Elif", "Felix", "Greta", "Hugo", "Ines", "Jürgen", "Karim", "Lena", "Marek", "Nora",
  "Omar", "Paula", "Quentin", "Rosa", "Søren", "Tina", "Ulrich", "Vera", "Wanda", "Xaver", "Yusuf", "Zoé",
];
// deno-fmt-ignore
const STARTS = [
  "Ach", "Berg", "Brück", "Dorn", "Eich", "Falk", "Grün", "Hart", "Holz", "Kessel", "Lind", "Mühl", "Neu", "Ober", "Rosen",
  "Sand", "Schön", "Stein", "Tann", "Unter", "Vogel", "Wald", "Weiß", "Winter", "Zell",
];
// deno-fmt-ignore
const ENDS = [
  "", "er", "mann", "bach", "feld", "haus", "meier", "hofer", "bauer", "tal", "ner", "berger", "huber", "dorf", "ke", "ling",
];
const UMLAUTS: Record<string, string> = { Ä: "AE", Ö: "OE", Ü: "UE", Ø: "O", É: "E" };

const [first, start, end, garbling] = [dice("first"), dice("start"), dice("end"), dice("garbling")];

/** There are 10,400, so some customers share one. */
export function nameOf(customer: number): string {
  return `${first.pick(customer, FIRST_NAMES)} ${start.pick(customer, STARTS)}${end.pick(customer, ENDS)}`;
}

export function garbled(name: string, row: number): string {
  const [given, family] = name.toUpperCase().replace(/[ÄÖÜØÉ]/g, (letter) => UMLAUTS[letter]!).split(" ");
  return garbling.pick(row, [
    name,
    `${given} ${family}`,
    `${family} ${given}`,
    `SEPA FROM ${family} ${given![0]}`,
    `${given![0]}. ${family}`,
    `${given} ${family}`.slice(0, 11),
  ]);
}
