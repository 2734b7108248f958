<shelf xmlns="urn:example:shelf" xmlns:s="urn:example:shelf">
  <label>Ünï &amp; "co" &lt;1&gt; it's 📚</label>
  <queue>zoe</queue>
  <queue>adam</queue>
  <tag>10</tag>
  <tag>9</tag>
  <book><name>odes</name><genre>s:poetry</genre><place>7</place><price>1.50</price><paper/></book>
  <book><name>faust</name><genre>s:drama</genre><place>lost</place><serial>18446744073709551615</serial></book>
</shelf>
