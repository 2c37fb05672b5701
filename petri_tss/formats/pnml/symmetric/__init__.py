"""The sorts and terms of symmetric nets (ISO/IEC 15909-2), which TAPAAL's coloured files use too."""
