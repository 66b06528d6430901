// Reads an `Ntry` element. Versions of CAMT differ in where some things stand, and each place is tried.

import { example } from "../../faults.ts";
import { amountOf, dayOf, type Entry, type Payment, referenceOf } from "../entry.ts";
import { childrenOf, type Element, find, textOf } from "./element.ts";

export function statusOf(entry: Element): string {
  return textOf(entry, "Sts", "Cd") ?? textOf(entry, "Sts", "Prtry") ?? textOf(entry, "Sts") ?? "BOOK";
}

/** Of an entry or a balance. The sign of a reversal is already that of its effect. */
export function signedAmountOf(element: Element): string | undefined {
  const direction = textOf(element, "CdtDbtInd");
  if (direction !== "CRDT" && direction !== "DBIT") return undefined;
  return amountOf(textOf(element, "Amt")?.replace(/^\+/, ""), direction === "DBIT");
}

/** Gives the cause if it is a bad record. */
export function entryOf(entry: Element): Entry | string {
  const amount = signedAmountOf(entry);
  if (amount === undefined) return "the entry lacks an Amt of plain digits, or a CdtDbtInd of CRDT or DBIT";
  const [booked, value] = ["BookgDt", "ValDt"].map((name) =>
    textOf(entry, name, "Dt") ?? textOf(entry, name, "DtTm")
  );
  const invalid = [booked, value].find((date) => date !== undefined && dayOf(date) === undefined);
  if (invalid !== undefined) return `the entry's date ${example(invalid)} is no date`;

  const groups = childrenOf(entry, "NtryDtls");
  const payments = groups.flatMap((group) => childrenOf(group, "TxDtls")).map((it) => paymentOf(it, entry));
  const only = payments.length === 1 ? payments[0] : undefined;
  return {
    date: dayOf(booked ?? value),
    value_date: dayOf(value),
    amount,
    currency: find(entry, "Amt")!.currency,
    id: textOf(entry, "AcctSvcrRef") ?? textOf(entry, "NtryRef") ?? only?.id,
    reference: only?.reference ?? referenceOf(textOf(groups[0], "Btch", "PmtInfId")),
    name: only?.name,
    text: only?.text ?? textOf(entry, "AddtlNtryInf"),
    details: payments.length > 1 ? payments : undefined,
  };
}

function paymentOf(payment: Element, entry: Element): Payment {
  const amount = find(payment, "Amt") ?? find(payment, "AmtDtls", "TxAmt", "Amt") ??
    find(payment, "AmtDtls", "InstdAmt", "Amt");
  const isDebit = (textOf(payment, "CdtDbtInd") ?? textOf(entry, "CdtDbtInd")) === "DBIT";
  // A payment that comes back keeps the parties of the one that was made.
  const isReversed = /^(?:true|1)$/.test(textOf(entry, "RvslInd") ?? "") ||
    find(payment, "RtrInf") !== undefined;
  const remittance = find(payment, "RmtInf");
  const structured = childrenOf(remittance, "Strd");
  const creditorsReferences = structured.map((part) => textOf(part, "CdtrRefInf", "Ref"));
  return {
    amount: amountOf(textOf(amount), isDebit),
    currency: amount?.currency,
    id: textOf(payment, "Refs", "AcctSvcrRef") ?? textOf(payment, "Refs", "TxId"),
    reference: referenceOf(textOf(payment, "Refs", "EndToEndId")) ?? creditorsReferences.find(Boolean),
    name: partyOf(find(payment, "RltdPties"), isDebit !== isReversed ? "Cdtr" : "Dbtr"),
    text: joined(childrenOf(remittance, "Ustrd").map((line) => textOf(line))) ??
      joined([
        ...creditorsReferences,
        ...structured.flatMap((part) => childrenOf(part, "AddtlRmtInf")).map((line) => textOf(line)),
      ]) ?? textOf(payment, "AddtlTxInf"),
  };
}

function partyOf(parties: Element | undefined, role: string): string | undefined {
  const nameOf = (party: Element | undefined): string | undefined =>
    textOf(party, "Nm") ?? textOf(party, "Pty", "Nm") ?? textOf(party, "Agt", "FinInstnId", "Nm");
  return nameOf(find(parties, role)) ?? nameOf(find(parties, `Ultmt${role}`));
}

function joined(texts: (string | undefined)[]): string | undefined {
  return texts.filter(Boolean).join(" ") || undefined;
}
