// What require('nestjs-clock/eslint') loads: the same plugin object that an import gives.
// ESLint 7 compiles every required file as CommonJS, so there it fails before the rule's own check.
function loadPlugin(): unknown {
  try {
    return module.require('./index.js');
  } catch (cause) {
    if (!(cause instanceof SyntaxError)) throw cause;
    throw new Error(
      'nestjs-clock/eslint needs ESLint 8.40 or later, since older ones cannot load an ES module. Upgrade it: npm install --save-dev eslint@8',
      { cause },
    );
  }
}

module.exports = loadPlugin();
