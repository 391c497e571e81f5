export function declareConvertCommand(): void {}
