// What a statement does, as far as its text tells. Raw SQL has nothing else to go by.

export function reads(sql: string): boolean {
  const verb = /[a-z]+/i.exec(sql.slice(0, 1024).replace(/--.*|\/\*[^]*?\*\//g, " "))?.[0] ?? "";
  if (/^with$/i.test(verb)) return !/\b(insert|update|delete|merge)\b/i.test(sql);
  return /^(select|show|explain|describe|values|table)$/i.test(verb);
}
