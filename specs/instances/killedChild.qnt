/// @holds keepsOwnOutput
/// @bounds 2 calls; 6 causes, confined and not
module killedChildTable {
  import killedChild.* from "../killedChild"
}
