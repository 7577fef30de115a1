# shellcheck shell=bash
# Completion for derfolio. It reads the program's own help, so it needs no upkeep.
_derfolio() {
  local program=$1 word=$2 previous=$3 words
  if ((COMP_CWORD == 1)); then
    words="$("$program" --help | sed -nE '/^Subcommands|^SUBCOMMANDS/,$s/^  ([a-z]+) .*/\1/p') --help --version"
  elif [[ $word == -* ]]; then
    words=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null | grep -E '^ +-' | grep -oE -- '--[a-z-]+')
  elif [[ $previous == --* ]]; then
    # An option's choices stand in its help as a|b, or as {a,b}.
    words=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null |
      sed -nE "s/^ +${previous//[^a-z-]/} (TEXT:\{)?([a-z_]+([|,][a-z_]+)+).*/\2/p" | tr '|,' '  ')
  fi
  mapfile -t COMPREPLY < <(compgen -W "${words:-}" -- "$word")
}
complete -o default -F _derfolio derfolio
