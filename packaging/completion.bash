# Bash completion for ibisim. Commands and options come from the program's own help.
_ibisim() {
    local word=${COMP_WORDS[COMP_CWORD]} choices
    if [ "$COMP_CWORD" -eq 1 ]; then
        choices="--help --version $("$1" --help | awk '/^  [a-z]/ { print $1 }')"
    elif [ "${COMP_WORDS[COMP_CWORD - 1]}" = --corner ]; then
        choices="typ min max fast slow all"
    elif [[ $word == -* ]]; then
        choices=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | sed -nE 's/^  (-., |    )(--[a-z-]+).*/\2/p')
    else
        return
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -o bashdefault -F _ibisim ibisim
