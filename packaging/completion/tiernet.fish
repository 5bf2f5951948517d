# The program says what can follow: see orchestrator/cli/completion.hpp.

function __tiernet_answer
    set -l words (commandline --tokenize --cut-at-cursor --current-process)
    set -l typed (commandline --cut-at-cursor --current-token)
    $words[1] __complete $words[2..] "$typed" 2>/dev/null
end

function __tiernet_wants
    contains -- $argv[1] (__tiernet_answer)[1]
end

complete --command tiernet --no-files --arguments '(__tiernet_answer)[2..]'
complete --command tiernet --condition '__tiernet_wants files' --force-files
complete --command tiernet --condition '__tiernet_wants folders' --arguments '(__fish_complete_directories)'
