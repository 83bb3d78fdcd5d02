/** What the kit needs of a user. */
export interface Identified {
  /** It joins the request's records as `userId`. */
  id: string | number | bigint;
}

/** What authentication puts on Hono's context. */
export interface UserVariables<User> {
  /**
   * The user whom `findUser` gave, without `passwordHash`. Any other hash, and a member with a
   * sensitive name such as `apiKey`, can be read by name, but is in no JSON and no spread.
   */
  user: "passwordHash" extends keyof User ? Omit<User, "passwordHash"> : User;
}

/** What `findUser` returns: nothing, if there is no such user. */
export type Found<User> = User | null | undefined | Promise<User | null | undefined>;
