export function declareBatchCommands(): void {}
