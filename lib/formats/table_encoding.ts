// Which encoding bytes that are not UTF-8 most likely have. This only words a message: nothing is decoded on a guess.

/** Letters that are common in an encoding's languages stand beside plain ones, or are signs of currency. */
const inWords = (letters: string, signs = "") => {
  const letter = `[${letters}${letters.toUpperCase().replace(/[A-Z]/g, "")}]`;
  return new RegExp(`(?<=[A-Za-z])${letter}{1,3}|${letter}{1,3}(?=[A-Za-z])|[€${signs}]`, "g");
};

/** Words of another alphabet: in small letters, with a capital first, or all in capitals. */
const asWords = (small: string, capital: string) =>
  new RegExp(`(?<![\\p{L}\\p{N}])(?:[${capital}]?[${small}]{2,}|[${capital}]{3,})(?!\\p{L})`, "gu");

/**
 * Each with what is typical of text in it, and the bytes that such a character takes. The Chinese and Korean
 * encodings use the same bytes, so they are told by characters that are common in statements. Of two that are
 * as likely, the first counts.
 */
const ENCODINGS: [name: string, typical: RegExp, bytes: number][] = [
  ["windows-1252", inWords("äöüßéèêàâçîôûëïñáíóúãõåæø", "£¥°§ºª–’“”\u00a0"), 1],
  ["windows-1250", inWords("áčďéěíňóřšťúůýžąćęłńśźżőűöüäľôăâîşţ"), 1],
  ["windows-1254", inWords("çğıİöşü"), 1],
  [
    "gbk",
    /[交易时间日期金额余账户名号类型收支出入付款方式状态备注摘要对商品说明单记币种人民银行卡转消费的一是在不有中国公司，：（）]/g,
    2,
  ],
  [
    "big5",
    /[交易時間日期金額餘帳戶名號類型收支出入付款方式狀態備註摘要對商品說明單記幣種人銀行卡轉消費的一是在不有中國公司，：（）]/g,
    2,
  ],
  ["shift_jis", /[ぁ-んァ-ヶー取引日付金額残高入出内容利用店名支払摘要番号振込手数料円年月区分預明細]/g, 2],
  ["euc-kr", /[거래일시자금액잔입출내용적요은행계좌번호이체카드승인가맹점명구분의는을에하다]/g, 2],
  ["windows-1251", asWords("а-яёіїє", "А-ЯЁІЇЄ"), 1],
  ["windows-1253", asWords("ά-ώ", "Ά-Ω"), 1],
];

const SAMPLE_BYTES = 16 * 1024;

/** A name for `--encoding`. */
export function likeliestEncoding(bytes: Uint8Array): string {
  const first = Math.max(0, bytes.findIndex((byte) => byte > 0x7f) - 1);
  const sample = bytes.subarray(first, first + SAMPLE_BYTES);
  const scores = ENCODINGS.map(([name, typical, width]) => {
    const text = new TextDecoder(name).decode(sample, { stream: true });
    const count = (pattern: RegExp) => text.match(pattern)?.join("").length ?? 0;
    // Only a part of any Asian text is in those short lists, so each character of them counts double.
    return count(typical) * width * width - 4 * count(/[\ufffd\x80-\x9f]/g);
  });
  return ENCODINGS[scores.indexOf(Math.max(...scores))]![0];
}

export function notUtf8(encoding: string): string {
  return `not valid UTF-8; name the input's encoding, most likely --encoding ${encoding}`;
}
