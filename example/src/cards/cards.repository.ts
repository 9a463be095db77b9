import { Injectable } from '@nestjs/common';

export interface SavedCard {
  id: string;
  expirationDate: string;
}

export interface Reminder {
  cardId: string;
  daysLeft: number;
}

/** Kept in memory. A real app would use its database here. */
@Injectable()
export class CardsRepository {
  readonly cards: SavedCard[] = [
    { id: 'office', expirationDate: '02/28' },
    { id: 'travel', expirationDate: '03/28' },
    { id: 'fuel', expirationDate: '11/31' },
  ];
  readonly reminders: Reminder[] = [];

  findUnreminded(): Promise<SavedCard[]> {
    const reminded = new Set(this.reminders.map(({ cardId }) => cardId));
    return Promise.resolve(this.cards.filter(({ id }) => !reminded.has(id)));
  }

  addReminder(reminder: Reminder): Promise<void> {
    this.reminders.push(reminder);
    return Promise.resolve();
  }
}
