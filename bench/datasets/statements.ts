// A bank's statement in camt.053, of about 100 MB.

import { type Dataset, dice } from "../generate.ts";
import { FIRST_TIME, isoTime, plainAmount } from "./spelling.ts";

const cents = dice("cents");
const payer = dice("payer");
const SPACING = 100_000;

export const CAMT: Dataset = {
  file: "statement.xml",
  rows: 242_000,
  header: '<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.02"><BkToCstmrStmt><Stmt>' +
    "<Acct><Id><IBAN>XX00TEST0000000001</IBAN></Id></Acct>",
  line(row) {
    const date = `<Dt>${isoTime(FIRST_TIME + row * SPACING).slice(0, 10)}</Dt>`;
    return `<Ntry><Amt Ccy="EUR">${plainAmount(cents.below(row, 100_000))}</Amt><CdtDbtInd>CRDT</CdtDbtInd>` +
      `<Sts>BOOK</Sts><BookgDt>${date}</BookgDt><ValDt>${date}</ValDt><AcctSvcrRef>B${row}</AcctSvcrRef>` +
      `<NtryDtls><TxDtls><Refs><EndToEndId>INV-${row}</EndToEndId></Refs>` +
      `<RltdPties><Dbtr><Nm>Customer ${payer.below(row, 5000)}</Nm></Dbtr></RltdPties>` +
      `<RmtInf><Ustrd>Payment of the invoice INV-${row}, with our thanks</Ustrd></RmtInf></TxDtls></NtryDtls></Ntry>`;
  },
  footer: "</Stmt></BkToCstmrStmt></Document>",
};
