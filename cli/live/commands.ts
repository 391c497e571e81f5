export function declareLiveCommands(): void {}
