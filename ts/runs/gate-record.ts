/** One condition of the gate. */
export interface GateCheck {
  /** Later releases may add checks. */
  name: 'deflatedSharpe' | 'deflatedAlpha' | 'holdoutReturn' | 'holdoutDrawdown';
  /** What is checked, in a few words. */
  title: string;
  /** A probability or a fraction. Null when undefined, which fails the check. */
  figure: number | null;
  comparison: 'atLeast' | 'above' | 'atMost';
  threshold: number;
  passed: boolean;
  /** The figure, the threshold and, for a failure, what would change it. */
  explanation: string;
}
