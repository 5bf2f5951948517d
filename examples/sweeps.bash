# shellcheck shell=bash
# What the `reproduce` scripts share. Their usage is: reproduce [FOLDER [SWEEP FLAG]...]
# SEEDS (3) and TIERNET (see run-tiernet) can be set in the environment.
paper=$(dirname "$0")
out=${1:-results/$(basename "$(realpath "$paper")")}
user_flags=("${@:2}")

# sweep NAME [FLAG]... runs the paper.yaml beside the script in virtual time, into FOLDER/NAME.
sweep() {
  "$paper/../run-tiernet" sweep "$paper/paper.yaml" --backend sim --seeds "${SEEDS:-3}" \
    --out "$out/$1" "${@:2}" "${user_flags[@]}"
}
