// The numbers of the fields of TIFF and EXIF, and of some of their values.

export const TAGS = {
  kind: 0x00fe,
  oldKind: 0x00ff,
  columns: 0x0100,
  rows: 0x0101,
  bits: 0x0102,
  compression: 0x0103,
  photometric: 0x0106,
  bitOrder: 0x010a,
  description: 0x010e,
  stripStarts: 0x0111,
  orientation: 0x0112,
  channels: 0x0115,
  stripRows: 0x0116,
  stripLengths: 0x0117,
  resolutionAcross: 0x011a,
  resolutionDown: 0x011b,
  planes: 0x011c,
  resolutionUnit: 0x0128,
  changed: 0x0132,
  predictor: 0x013d,
  tileColumns: 0x0142,
  tileRows: 0x0143,
  tileStarts: 0x0144,
  tileLengths: 0x0145,
  subDirectories: 0x014a,
  extraChannels: 0x0152,
  sampleFormat: 0x0153,
  jpegTables: 0x015b,
  thumbnailStart: 0x0201,
  thumbnailLength: 0x0202,
  xmp: 0x02bc,
  pixelScale: 0x830e,
  iptc: 0x83bb,
  tiePoints: 0x8482,
  transformation: 0x85d8,
  photoshop: 0x8649,
  exif: 0x8769,
  profile: 0x8773,
  gps: 0x8825,
  geoKeys: 0x87af,
  taken: 0x9003,
  digitized: 0x9004,
  makerNote: 0x927c,
  layers: 0x935c,
  pixelColumns: 0xa002,
  pixelRows: 0xa003,
  interoperability: 0xa005,
  noData: 0xa481,
  dngVersion: 0xc612,
} as const;

export const PHOTOMETRIC = { grey: 1, rgb: 2, cmyk: 5, colourFilter: 32803, linearRaw: 34892 } as const;
export const COMPRESSION = { none: 1, jpeg: 7 } as const;
export const SAMPLE_FORMAT = { unsigned: 1, signed: 2, float: 3 } as const;
/** What a channel beyond the colours holds. */
export const EXTRA = { data: 0, premultipliedAlpha: 1, alpha: 2 } as const;

/** What a decoder needs. The unnamed are the options of faxes, the palette, the inks, and the coding of YCbCr. */
export const PIXEL_TAGS: readonly number[] = [
  ...[TAGS.columns, TAGS.rows, TAGS.bits, TAGS.compression, TAGS.bitOrder, TAGS.channels, TAGS.stripRows, TAGS.planes],
  ...[TAGS.predictor, TAGS.tileColumns, TAGS.tileRows, TAGS.sampleFormat, TAGS.jpegTables, TAGS.profile],
  ...[0x0124, 0x0125, 0x0140, 0x014c, 0x0211, 0x0212, 0x0213, 0x0214],
];

export const RESOLUTION_TAGS: readonly number[] = [TAGS.resolutionAcross, TAGS.resolutionDown, TAGS.resolutionUnit];

/** Document and page name, description, make, model, software, time, artist, computer, rating, copyright, and Windows's five. */
export const DESCRIPTIVE_TAGS: readonly number[] = [
  ...[0x010d, 0x011d, TAGS.description, 0x010f, 0x0110, 0x0131, 0x0132, 0x013b, 0x013c, 0x4746, 0x8298],
  ...[0x9c9b, 0x9c9c, 0x9c9d, 0x9c9e, 0x9c9f, TAGS.exif, TAGS.gps],
];

/** GeoTIFF's place, its keys with their numbers and texts, and a satellite's coefficients. */
export const GEOGRAPHIC_TAGS: readonly number[] = [
  ...[TAGS.pixelScale, TAGS.tiePoints, TAGS.transformation],
  ...[TAGS.geoKeys, 0x87b0, 0x87b1, 0xc69c],
];

/** The position, the maker note, the picture's unique number, and the owner's name and serial numbers, old and new. */
export const PRIVATE_TAGS: readonly number[] = [
  ...[TAGS.gps, TAGS.makerNote, 0xa420],
  ...[0xa430, 0xa431, 0xa435, 0xc62f, 0xfde8, 0xfde9],
];
