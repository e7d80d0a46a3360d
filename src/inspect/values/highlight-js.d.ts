// Stands in for the library's own types, which would bring in the browser's. tsconfig.json points here.
declare const highlighter: {
  getLanguage(name: string): unknown;
  registerLanguage(name: string, grammar: unknown): void;
  highlight(text: string, options: { language: string; ignoreIllegals: boolean }): { value: string };
};
export default highlighter;
