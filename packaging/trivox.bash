# shellcheck shell=bash
_trivox() {
    [[ $2 == -* ]] && mapfile -t COMPREPLY < <(compgen -W "--backend --shader --help --version" -- "$2")
    [[ $3 == --backend ]] && mapfile -t COMPREPLY < <(compgen -W "auto cpu gl" -- "$2")
    return 0
}
complete -o default -F _trivox trivox
