/**
 * Exit statuses: 1 for a negative answer, such as invalid or out of sync, and 2 if the command could not run.
 */
export const ANSWER_IS_NO = 1;
export const COULD_NOT_RUN = 2;
