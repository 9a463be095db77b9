import { Temporal } from 'nestjs-clock';
import { plainDateTransformer } from 'nestjs-clock/typeorm';
import { Column, Entity, PrimaryColumn } from 'typeorm';

export type SubscriptionStatus = 'trial' | 'active' | 'past due' | 'suspended';

/** A customer with one monthly subscription. */
@Entity()
export class Customer {
  /** Also the session's user, and the holder of the customer's cards. */
  @PrimaryColumn()
  name!: string;

  /** The customer's dates are days in this zone. */
  @Column()
  zone!: string;

  @Column({ type: 'text' })
  status!: SubscriptionStatus;

  /** The trial ends on this day, and every renewal is counted from it. */
  @Column({ type: 'date', transformer: plainDateTransformer })
  firstChargeOn!: Temporal.PlainDate;

  @Column({ type: 'date', transformer: plainDateTransformer })
  nextChargeOn!: Temporal.PlainDate;

  /** Since the last payment that went through. */
  @Column({ default: 0 })
  failedPayments!: number;
}
