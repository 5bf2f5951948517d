for flag in (tiernet-node --help | string match --regex --all --groups-only -- ' --([a-z-]+)')
    complete --command tiernet-node --long-option $flag
end
