import { Column, CreateDateColumn, Entity, PrimaryGeneratedColumn } from 'typeorm';

/** Something that happened to a subscription. */
@Entity()
export class BillingEvent {
  @PrimaryGeneratedColumn()
  id!: number;

  @Column()
  customerName!: string;

  @Column()
  text!: string;

  /** `TypeOrmOnClockModule` stamps it from the clock, so a job's row has the job's due time. */
  @CreateDateColumn()
  createdAt!: Date;
}
