// What a statement does, as far as its text tells. Raw SQL has nothing else to go by.

function verbOf(sql: string): string {
  return /[a-z]+/i.exec(sql.slice(0, 1024).replace(/--.*|\/\*[^]*?\*\//g, " "))?.[0] ?? "";
}

export function reads(sql: string): boolean {
  const verb = verbOf(sql);
  if (/^with$/i.test(verb)) return !/\b(insert|update|delete|merge)\b/i.test(sql);
  return /^(select|show|explain|describe|values|table)$/i.test(verb);
}

export function commits(sql: string): boolean {
  return /^(commit|end)$/i.test(verbOf(sql));
}
