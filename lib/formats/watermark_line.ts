// Watermark lines are JSON in every format.

const WATERMARK_LINE = /^\s*\{\s*"\$watermark"\s*:\s*(?:null|-?\d[\d.eE+-]*)\s*\}\s*$/;

export function isWatermarkLine(text: string): boolean {
  return WATERMARK_LINE.test(text);
}
