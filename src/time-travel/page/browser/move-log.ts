// The moves that this tab has made, newest first. They outlast a reload.
import type { Row } from './elements.js';
import { BASE } from './routes.js';
import { readStored, store } from './tab-storage.js';

export interface Move {
  /** What the tester pressed, and when. */
  readonly title: string;
  readonly summary: string;
  readonly rows: Row[];
}

/** Apps behind one proxy share an origin, and so a storage. */
const KEY = `nestjs-clock moves 1 ${BASE}`;
const KEPT_MOVES = 6;

function isRow(value: unknown): boolean {
  return Array.isArray((Object(value) as Partial<Row>).cells);
}

function isMove(value: unknown): value is Move {
  const { title, summary, rows } = Object(value) as Partial<Move>;
  const hasText = typeof title === 'string' && typeof summary === 'string';
  return hasText && Array.isArray(rows) && rows.every(isRow);
}

function readMoves(): Move[] {
  try {
    return (JSON.parse(readStored(KEY) ?? '[]') as unknown[]).filter(isMove);
  } catch {
    return [];
  }
}

export class MoveLog {
  private ended = readMoves();
  private underWay: Move[] = [];

  get moves(): readonly Move[] {
    return this.ended;
  }

  get isMoving(): boolean {
    return this.underWay.length > 0;
  }

  /** @param unanswered What a reload finds, if it comes before `end`. */
  begin(unanswered: Move): void {
    this.underWay.unshift(unanswered);
    this.save();
  }

  /** @param outcome Unset for a move that was refused. */
  end(begun: Move, outcome: Move | undefined): void {
    this.underWay = this.underWay.filter((move) => move !== begun);
    if (outcome) this.ended = [outcome, ...this.ended].slice(0, KEPT_MOVES);
    this.save();
  }

  private save(): void {
    store(KEY, JSON.stringify([...this.underWay, ...this.ended].slice(0, KEPT_MOVES)));
  }
}
