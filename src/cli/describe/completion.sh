# shellcheck shell=bash
# Completion of wgmode for bash. It needs no other package.

# Sets the caller's variables for SUBCOMMAND (empty for a solve) and OPTION (empty for a plain word).
# Fails for an option that takes no value.
_wgmode_look_up() {
    options='' choices='' endings=''
    case "$1 $2" in
    # @TABLE@
    *) return 1 ;;
    esac
}

_wgmode_offer_words() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -W "$1" -- "$2")
}

# Folders, and files with one of the endings.
_wgmode_offer_files() {
    [[ $1 ]] || return 0
    local path ending
    compopt -o filenames 2>/dev/null
    while IFS= read -r path; do
        ending=${path##*.}
        if [[ -d ${path/#\~\//$HOME/} || " $1 " == *" ${ending,,} "* ]]; then
            COMPREPLY+=("$path")
        fi
    done < <(compgen -f -- "$2")
}

_wgmode_offer_materials() {
    _wgmode_offer_words "$("${1/#\~\//$HOME/}" materials --csv 2>/dev/null | tail -n +2 | cut -d , -f 1 | uniq)" "$2"
    _wgmode_offer_files 'yml yaml' "$2"
}

_wgmode() {
    local program=$1 word=$2 options choices endings subcommands subcommand='' option='' region=''
    COMPREPLY=()
    _wgmode_look_up subcommands ''
    subcommands=$choices
    if ((COMP_CWORD > 1)) && [[ " $subcommands " == *" ${COMP_WORDS[1]} "* ]]; then
        subcommand=${COMP_WORDS[1]}
    fi

    # Bash splits words at an equals sign, both in --walls=open and in -m core=Si.
    local at=$((COMP_CWORD - 1))
    [[ ${COMP_WORDS[COMP_CWORD]} == = ]] && at=$COMP_CWORD word=''
    while ((at > 1)) && [[ ${COMP_WORDS[at]} == = ]]; do
        at=$((at - 1))
        [[ ${COMP_WORDS[at]} == -* ]] || region=${COMP_WORDS[at]} at=$((at - 1))
    done
    [[ ${COMP_WORDS[at]} == -* ]] && option=${COMP_WORDS[at]}

    if [[ $region ]]; then
        [[ $option == -m || $option == --material ]] && _wgmode_offer_materials "$program" "$word"
    elif [[ $option ]] && _wgmode_look_up "$subcommand" "$option"; then
        _wgmode_offer_words "$choices" "$word"
        _wgmode_offer_files "$endings" "$word"
    elif [[ $word == -* ]]; then
        _wgmode_look_up "$subcommand" ''
        _wgmode_offer_words "$options" "$word"
    elif [[ $subcommand == materials ]]; then
        _wgmode_offer_materials "$program" "$word"
    else
        _wgmode_look_up "$subcommand" ''
        ((COMP_CWORD == 1)) && choices=$subcommands
        _wgmode_offer_words "$choices" "$word"
        _wgmode_offer_files "$endings" "$word"
    fi
    [[ ${COMPREPLY[0]-} == *[=:] ]] && compopt -o nospace 2>/dev/null
    return 0
}

complete -F _wgmode wgmode
