"""From a plane outline, scripted or imported, to cracked six-node triangles."""
