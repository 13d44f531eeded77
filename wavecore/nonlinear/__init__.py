"""Beyond linear waves: second-order terms, and kinematics up to the moving surface."""
