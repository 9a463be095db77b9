/** Tells which checks the command line names: all, if it names none. A mistyped name ends the run. */
export function chooseChecks<Name extends string>(known: readonly Name[]) {
  const chosen = process.argv.slice(2);
  const unknown = chosen.find((name) => !(known as readonly string[]).includes(name));
  if (unknown !== undefined) {
    console.error(`There is no check ${unknown}. The checks are: ${known.join(' ')}`);
    process.exit(2);
  }
  return (name: Name) => chosen.length === 0 || chosen.includes(name);
}
