// Changes nothing, for when --fit or --format does all the work. Try: gridpatch batch copy photos -o small --fit 320
[inlet] -> [outlet]
