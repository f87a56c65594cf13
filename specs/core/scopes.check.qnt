/// @holds staysInItsDomain
/// @bounds 9 host patterns, 10 address ranges and 3 path scopes in every spelling; 2 variables, 2 programs
/// @z3 4
module scopesTable {
  import scopes.* from "./scopes"
}

/// @violates staysInItsDomain
/// @replace | Name(labels) => labels != parent and isPrefix(parent, labels)
/// @with | Name(labels) => (labels != parent and isPrefix(parent, labels)) or labels == ["test", "myapp"]
module scopesMatchesSuffix {
  import scopes.* from "./scopes"
}
