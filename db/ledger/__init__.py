"""The ledger: the only truth about what is wanted, what is being read and what is done.

Every function here works inside the transaction of the connection that it is given. One that
adds or ends tasks locks their document first, so it never races another over the same file.
"""
