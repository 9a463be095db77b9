// Gives TypeScript's tree the shape of ESLint's, as far as an outline reads it.
import type { Node } from 'typescript';
import { type Syntax, asSyntax } from '../../syntax.js';
import type { Compiler } from './compiler.js';

/** ESLint's name for a node, and TypeScript's name for each of the node's members. */
type Shape = readonly [type: string, members?: Readonly<Record<string, string>>];

const CALL = { callee: 'expression', arguments: 'arguments' };
const FUNCTION = { id: 'name', params: 'parameters', body: 'body' };
const WRAPPER = { expression: 'expression' };

const SHAPES: Readonly<Record<string, Shape>> = {
  SourceFile: ['Program'],
  ThisKeyword: ['ThisExpression'],
  NewExpression: ['NewExpression', CALL],
  CallExpression: ['CallExpression', CALL],
  PropertyAccessExpression: ['MemberExpression', { object: 'expression', property: 'name' }],
  QualifiedName: ['TSQualifiedName', { left: 'left', right: 'right' }],
  ParenthesizedExpression: ['ParenthesizedExpression', WRAPPER],
  ExpressionWithTypeArguments: ['TSInstantiationExpression', WRAPPER],
  AsExpression: ['TSAsExpression', WRAPPER],
  SatisfiesExpression: ['TSSatisfiesExpression', WRAPPER],
  NonNullExpression: ['TSNonNullExpression', WRAPPER],
  TypeAssertionExpression: ['TSTypeAssertion', WRAPPER],
  Decorator: ['Decorator', WRAPPER],
  ArrayLiteralExpression: ['ArrayExpression', { elements: 'elements' }],
  ObjectLiteralExpression: ['ObjectExpression'],
  PropertyAssignment: ['Property', { key: 'name', value: 'initializer' }],
  ShorthandPropertyAssignment: ['Property', { key: 'name', value: 'name' }],
  BindingElement: ['Property', { key: 'propertyName', value: 'name', right: 'initializer' }],
  PropertyDeclaration: ['PropertyDefinition', { key: 'name', value: 'initializer' }],
  ConditionalExpression: [
    'ConditionalExpression',
    { consequent: 'whenTrue', alternate: 'whenFalse' },
  ],
  ReturnStatement: ['ReturnStatement', { argument: 'expression' }],
  YieldExpression: ['YieldExpression', { argument: 'expression' }],
  Parameter: ['AssignmentPattern', { left: 'name', right: 'initializer' }],
  FunctionDeclaration: ['FunctionDeclaration', FUNCTION],
  FunctionExpression: ['FunctionExpression', FUNCTION],
  MethodDeclaration: ['FunctionExpression', FUNCTION],
  ArrowFunction: ['ArrowFunctionExpression', FUNCTION],
  TypeReference: ['TSTypeReference', { typeName: 'typeName' }],
  TypeQuery: ['TSTypeQuery'],
  ConstructorType: ['TSConstructorType'],
  ConstructSignature: ['TSConstructSignatureDeclaration'],
  ImportDeclaration: ['ImportDeclaration', { source: 'moduleSpecifier' }],
  ImportClause: ['ImportDefaultSpecifier', { local: 'name' }],
  NamespaceImport: ['ImportNamespaceSpecifier', { local: 'name' }],
  ImportSpecifier: ['ImportSpecifier', { imported: 'propertyName', local: 'name' }],
  ExportSpecifier: ['ExportSpecifier', { local: 'propertyName', exported: 'name' }],
  ExportAssignment: ['ExportDefaultDeclaration', { declaration: 'expression' }],
};

/** `undefined` if the text has a syntax error. */
export function parseWithCompiler(ts: Compiler, path: string, text: string): Syntax | undefined {
  const shapes = new Map<unknown, Shape>();
  for (const [kind, shape] of Object.entries(SHAPES)) {
    shapes.set(Reflect.get(ts.SyntaxKind, kind), shape);
  }
  const errors: Node[] = [];
  const converted = new Map<Node, object>();

  function convert(node: Node): object {
    if (node.flags & ts.NodeFlags.ThisNodeHasError) errors.push(node);
    const named = namedPartsOf(node);
    const others: object[] = [];
    ts.forEachChild(node, (child) => {
      if (!converted.has(child) && !ts.isHeritageClause(child)) others.push(convert(child));
    });
    const result = { ...named, others };
    converted.set(node, result);
    const isDefaultClass = ts.isClassDeclaration(node) && isDefaultExport(node);
    return isDefaultClass ? { type: 'ExportDefaultDeclaration', declaration: result } : result;
  }

  function isDefaultExport(node: Node): boolean {
    const isDefault = ({ kind }: Node): boolean => kind === ts.SyntaxKind.DefaultKeyword;
    return ts.forEachChild(node, isDefault) ?? false;
  }

  function convertMember(member: unknown): unknown {
    if (Array.isArray(member)) return (member as Node[]).map(convert);
    return member && convert(member as Node);
  }

  function shaped(node: Node, [type, members = {}]: Shape): object {
    const parts: Record<string, unknown> = { type };
    for (const [ours, theirs] of Object.entries(members)) {
      parts[ours] = convertMember(Reflect.get(node, theirs));
    }
    return parts;
  }

  function namedPartsOf(node: Node): object {
    if (ts.isMemberName(node)) return { type: 'Identifier', name: node.text };
    if (ts.isStringLiteral(node)) return { type: 'Literal', value: node.text };
    if (ts.isElementAccessExpression(node)) {
      return { type: 'MemberExpression', computed: true, object: convert(node.expression) };
    }
    if (ts.isBinaryExpression(node)) {
      const operator = ts.tokenToString(node.operatorToken.kind) ?? '';
      const isLogical = ['||', '&&', '??'].includes(operator);
      const isAssignment = ['=', '||=', '&&=', '??='].includes(operator);
      const sides = { left: convert(node.left), right: convert(node.right) };
      if (isLogical) return { type: 'LogicalExpression', ...sides };
      return { type: isAssignment ? 'AssignmentExpression' : 'BinaryExpression', ...sides };
    }
    if (ts.isVariableDeclaration(node)) {
      const typeAnnotation = { type: 'TSTypeAnnotation', typeAnnotation: convertMember(node.type) };
      const id = { ...convert(node.name), typeAnnotation };
      return { type: 'VariableDeclarator', id, init: convertMember(node.initializer) };
    }
    if (ts.isExportDeclaration(node)) {
      const type = node.exportClause ? 'ExportNamedDeclaration' : 'ExportAllDeclaration';
      return { type, source: convertMember(node.moduleSpecifier) };
    }
    if (ts.isClassLike(node)) {
      const after = (keyword: unknown): object[] =>
        node.heritageClauses?.find(({ token }) => token === keyword)?.types.map(convert) ?? [];
      return {
        type: 'ClassDeclaration',
        id: convertMember(node.name),
        superClass: after(ts.SyntaxKind.ExtendsKeyword)[0],
        implements: after(ts.SyntaxKind.ImplementsKeyword),
      };
    }
    return shaped(node, shapes.get(node.kind) ?? ['Other']);
  }

  const tree = convert(ts.createSourceFile(path, text, ts.ScriptTarget.Latest));
  return errors.length === 0 ? asSyntax(tree) : undefined;
}
