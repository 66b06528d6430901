// Which encoding bytes that are not UTF-8 most likely have. This only words a message: nothing is decoded on a guess.

/** What is typical of text in an encoding, and how much each character of it counts. */
type Sign = [pattern: RegExp, weight: number];

/** Accented letters that stand beside plain ones. */
function inWords(letters: string, symbols = ""): Sign {
  const letter = `[${letters}${letters.toUpperCase().replace(/[A-Z]/g, "")}]`;
  return [new RegExp(`(?<=[A-Za-z])${letter}{1,3}|${letter}{1,3}(?=[A-Za-z])|[€${symbols}]`, "g"), 1];
}

/** Words of another alphabet: in small letters, with a capital first, or all in capitals. */
function asWords(small: string, capital: string): Sign {
  return [
    new RegExp(`(?<![\\p{L}\\p{N}])(?:[${capital}]?[${small}]{2,}|[${capital}]{3,})(?!\\p{L})`, "gu"),
    1,
  ];
}

/** The East Asian encodings use much the same bytes, so they are told by what is common in statements. */
function common(characters: string): Sign {
  return [new RegExp(`[${characters}]`, "g"), 4];
}

/** Of two that are as likely, the first counts. Made on demand, as most runs never need them. */
function signsByEncoding(): Record<string, Sign[]> {
  return {
    "windows-1252": [inWords("äöüßéèêàâçîôûëïñáíóúãåæø", "£¥°§ºª–’“”\u00a0")],
    "windows-1250": [inWords("áčďéěíňóřšťúůýžąćęłńśźżőűöüäľôăâîşţ")],
    "windows-1254": [inWords("çğıİöşü")],
    "gbk": [
      common(
        "交易时间日期金额余账户名号类型收支出入付款方式状态备注摘要对商品说明单记币种人民银行卡转消费的中国公司",
      ),
      [/\p{Script=Han}{2,}/gu, 1],
    ],
    "big5": [
      common(
        "交易時間日期金額餘帳戶名號類型收支出入付款方式狀態備註摘要對商品說明單記幣種人銀行卡轉消費的中國公司",
      ),
    ],
    "shift_jis": [
      common("ぁ-んァ-ヶー取引日付金額残高入出内容利用店名支払摘要番号振込手数料円年月区分預明細"),
      [/[ｦ-ﾟ]{3,}/g, 0.6],
    ],
    "euc-kr": [common("거래일시자금액잔입출내용적요은행계좌번호이체카드승인가맹점명구분의는을에하다")],
    "windows-1251": [asWords("а-яёіїє", "А-ЯЁІЇЄ")],
    "windows-1253": [asWords("ά-ώ", "Ά-Ω")],
  };
}

const UNDECODED: Sign = [/[\ufffd\x80-\x9f]/g, -4];
const SAMPLE_BYTES = 16 * 1024;

/** A name for `--encoding`. */
export function likeliestEncoding(bytes: Uint8Array): string {
  const first = Math.max(0, bytes.findIndex((byte) => byte > 0x7f) - 1);
  const sample = bytes.subarray(first, first + SAMPLE_BYTES);
  const encodings = signsByEncoding();
  const scores = Object.entries(encodings).map(([name, signs]) => {
    const text = new TextDecoder(name).decode(sample, { stream: true });
    const scoreOf = ([pattern, weight]: Sign) => weight * (text.match(pattern)?.join("").length ?? 0);
    return [...signs, UNDECODED].reduce((score, sign) => score + scoreOf(sign), 0);
  });
  return Object.keys(encodings)[scores.indexOf(Math.max(...scores))]!;
}

export function notUtf8(encoding: string): string {
  return `not valid UTF-8; name the input's encoding, most likely --encoding ${encoding}`;
}
