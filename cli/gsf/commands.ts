export function declareGsfCommands(): void {}
