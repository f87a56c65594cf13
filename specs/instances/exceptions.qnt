/// @holds secretsAreUnread nothingPassesThrough exceptionsStayPut
/// @bounds 1 path and 4 patterns; 2 changes by rename, copy, hard link or removal, from 11 paths to 5
module exceptionsTrees {
  import exceptions(MAX_CHANGES = 2).* from "../exceptions"
}
