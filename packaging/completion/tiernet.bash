# shellcheck shell=bash
# The program says what can follow: see orchestrator/cli/completion.hpp.

_tiernet() {
  local words answer typed before
  # COMP_WORDS would have KEY=VALUE in three pieces. The x keeps an empty last word, and without -r
  # an escaped space stays inside its word.
  # shellcheck disable=SC2162
  read -a words <<<"${COMP_LINE:0:COMP_POINT}x"
  typed=${words[-1]%x}
  typed=${typed#[\"\']}
  words[-1]=$typed
  mapfile -t answer < <("${1/#\~/$HOME}" __complete "${words[@]:1}" 2>/dev/null)

  COMPREPLY=()
  case ${answer[0]} in
    files) compopt -o default ;;
    folders) compopt -o dirnames ;;
    words)
      before=${typed%"$2"} # Bash replaces only what follows an equals sign.
      answer=("${answer[@]%%$'\t'*}")
      answer=("${answer[@]:1}")
      COMPREPLY=("${answer[@]#"$before"}")
      [[ ${COMPREPLY[0]} != *[.=] ]] || compopt -o nospace
      ;;
  esac
}

complete -F _tiernet tiernet
# bash-completion reads the flags from --help.
if declare -F _longopt >/dev/null; then complete -F _longopt tiernet-node; fi
