// What a column holds, going by the words of its header.

const REGION =
  /\b(states?|regions?|jurisdictions?|provinces?|countr(y|ies)|count(y|ies)|cantons?|kanton|(bundes)?land|(sub)?divisions?|locations?|territor(y|ies)|zones?|city|office|market|exchange|estado|uf|pa[ií]s|pays|comunidad|provincia)\b|地区|地區|地域|지역/;
const NOT_A_REGION = /\btime zone/;
const KIND =
  /\b(types?|typ|tipo|kind|status|categor\w+|kategorie|class)\b|类型|類型|類別|種別|구분/;
const END =
  /^(ends?|enddate|dtend|to|until|till|through|last|bis|ende|endet|enddatum|einde|einddatum|fin|fim|final|fine|hasta|(終了|结束|結束|종료)(日期?|일)?)$/;
const FILLER = /\b(date|day|time|holiday|at|on|am|um|de|datum|fecha|data|inclusive)\b| /g;

/** `endDate` and `END_DATE` give `end date`. */
export function wordsOf(header: string): string {
  return header
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^\p{L}]+/gu, ' ')
    .trim();
}

export function isRegionHeader(header: string): boolean {
  return REGION.test(wordsOf(header)) && !NOT_A_REGION.test(wordsOf(header));
}

export function isKindHeader(header: string): boolean {
  return KIND.test(wordsOf(header));
}

/** True of `End date` and `End time`, and not of `Moved to` or `Last updated`. */
export function isEndHeader(header: string): boolean {
  return END.test(wordsOf(header).replace(FILLER, ''));
}
