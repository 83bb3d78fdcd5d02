/** What the shippers and `setup` tell each other about the program's end. */
export const program = {
  /** Until when a shipper may be keeping the process alive. */
  heldUntil: 0,
  /** Whether the flush under way is the one for a process that has run out of work. */
  isEnding: false,
};
