// The process that holds one SDL window.
export {};
