/** What text in a code page looks like. `languages` are the primary language ids of the LCIDs that use it. */
export type Script = { readonly codepage: number; readonly languages: readonly number[] } & (
  | /** Accented letters among ASCII ones, all from one language's alphabet. */
    { readonly kind: 'latin'; readonly alphabets: readonly string[] }
    /** Whole words outside ASCII. */
  | { readonly kind: 'alphabet'; readonly frequent: string }
  /** `common` has the ranges of byte pairs that hold everyday characters. */
  | { readonly kind: 'doubleByte'; readonly common: readonly (readonly [number, number])[]; readonly frequent: RegExp }
);

export const SCRIPTS: readonly Script[] = [
  {
    codepage: 1252,
    kind: 'latin',
    languages: [0x03, 0x06, 0x07, 0x0a, 0x0b, 0x0c, 0x0f, 0x10, 0x13, 0x14, 0x16, 0x1d],
    alphabets: ['àâçéèêëîïôùûœ', 'äöüß', 'áéíóúñüºª', 'áàâãçéêíóôõúºª', 'àèéìòù', 'åäöæøé'],
  },
  {
    codepage: 1251,
    kind: 'alphabet',
    languages: [0x02, 0x19, 0x22, 0x23, 0x2f, 0x3f],
    frequent: 'оеаинтсрвлкмдпуяыьі',
  },
  {
    codepage: 936,
    kind: 'doubleByte',
    languages: [0x04],
    common: [
      [0xa1a1, 0xa1bf],
      [0xa3a1, 0xa3fe],
      [0xb0a1, 0xd7f9],
    ],
    frequent:
      /[的一是不了在有中为上个到以要时用出就分对成会可主发动同能下过子产种面而方后多定行法所得度着等部电力如化高自理起小现实加量都体制机当使点从本把性应开它合还因由其些前关各重新线内数正心明原或但向道此变条只没结解问建系最立已通并提直程果象员位入常文总次式活设及管特件长求基资边流路级图统接较将组计别期根指处取据置返回获值属示显表格列单元字符串号名称类型选择除删添打印读写输窗口控事错误状态参存初始颜色否大前默认调函串连断接收送，。：、]/u,
  },
  {
    codepage: 949,
    kind: 'doubleByte',
    languages: [0x12],
    common: [
      [0xa1a1, 0xa1bf],
      [0xb0a1, 0xc8fe],
    ],
    frequent:
      /[이다는의에을를하고가한지로서기사은도리자대인시어수나정일적아부그니있해보들게으전상제주구스라과만성여소장요우문원면동국화비했계것신거내무경위없조치공회마중선오연세미개유된모관실할와합용속메드클래입력출설값반환파트터데목록번호함능행종료결색표크식형접청확명름변추삭작택열닫코러류벤프션객체됩습]/u,
  },
  {
    codepage: 932,
    kind: 'doubleByte',
    languages: [0x11],
    common: [
      [0x8140, 0x81ac],
      [0x824f, 0x8396],
      [0x889f, 0x9872],
    ],
    frequent: /[ぁ-んァ-ヶー、。設定取得値名表示文字列数行番号開始終了状態指返時間日本語接続送受信読込書出力入印刷]/u,
  },
  {
    codepage: 950,
    kind: 'doubleByte',
    languages: [0x04],
    common: [
      [0xa140, 0xa1ac],
      [0xa440, 0xc67e],
    ],
    frequent:
      /[的一是不了在有中為上個到以要時用出分對成會可主發動同能下過子方後多定行法所得度等部電如化自理小現加量體機當使點從本性應開其前關新線內數或此變結系最已通程果位入文式設及件資料圖接將組計期指處取置回傳值屬示顯表格列單元字串號名稱類型選擇除刪印讀寫輸視窗控事錯誤狀態參存初始顏色否大預檔案連，。：、]/u,
  },
  {
    codepage: 1250,
    kind: 'latin',
    languages: [0x05, 0x0e, 0x15, 0x18, 0x1a, 0x1b, 0x1c, 0x24],
    alphabets: ['ąćęłńóśźż', 'áčďéěíňóřšťúůýž', 'áäčďéíľňóôšťúýž', 'áéíóöőúüű', 'ăâîşţ', 'čćđšž'],
  },
  { codepage: 1254, kind: 'latin', languages: [0x1f, 0x2c], alphabets: ['çğıİöşüâ'] },
  { codepage: 1257, kind: 'latin', languages: [0x25, 0x26, 0x27], alphabets: ['ąčęėįšųūž', 'āčēģīķļņšūž', 'äõöüšž'] },
  { codepage: 1258, kind: 'latin', languages: [0x2a], alphabets: ['àáâăéèêíóôơúùưđ\u0300\u0301\u0303\u0309\u0323'] },
  { codepage: 1253, kind: 'alphabet', languages: [0x08], frequent: 'αοετινσςρπκμηυάέίόή' },
  { codepage: 1255, kind: 'alphabet', languages: [0x0d], frequent: 'יוהלאמרתבשנםדעח' },
  { codepage: 1256, kind: 'alphabet', languages: [0x01, 0x20, 0x29], frequent: 'اليمونرتبةعدسف' },
  { codepage: 874, kind: 'alphabet', languages: [0x1e], frequent: 'านรอกเงมยลวดทสต\u0e48\u0e49\u0e31\u0e35\u0e34' },
];
