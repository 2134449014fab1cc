"""The two engines. They bound nodes and dive, and decide nothing."""
