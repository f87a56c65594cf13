/// @violates staysInItsDomain
/// @replace | Name(labels) => labels != parent and isPrefix(parent, labels)
/// @with | Name(labels) => (labels != parent and isPrefix(parent, labels)) or labels == ["test", "myapp"]
module scopesMatchesSuffix {
  import scopes.* from "../scopes"
}
